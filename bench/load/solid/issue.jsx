import { createAsync } from "@solidjs/router";
import { get } from "./data.js";

export default function Issue(props) {
  const issue = createAsync(() => get(`issues/${props.params.id}`));
  return <h1>{issue()?.name}</h1>;
}
