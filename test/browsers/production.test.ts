import { runCases } from "../support/cases.js";

runCases("Chromium", "production");
