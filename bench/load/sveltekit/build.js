// SvelteKit needs a newer Node than this project does, so Bun builds it. Under Bun, Vite's command never exits.

import { createBuilder } from "vite";

await (await createBuilder()).buildApp();
process.exit(0);
