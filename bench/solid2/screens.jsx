import { createRouter, hashHistory } from "@solidjs/router";
import { render } from "@solidjs/web";
import { createMemo, createStore, For, flush } from "solid-js";
import { blankValues, pageRows, validate } from "../table/data.js";

const page = (name, href) => () => (
  <main id={name}>
    <a href={href}>Next</a>
    <table>
      <tbody>
        <For each={pageRows(name)}>
          {(row) => (
            <tr>
              <td>{row.id}</td>
              <td>
                <b>{row.label}</b>
              </td>
            </tr>
          )}
        </For>
      </tbody>
    </table>
  </main>
);
const Router = createRouter({
  routes: [
    { path: "/", component: page("a", "#/b") },
    { path: "/b", component: page("b", "#/") },
  ],
  history: hashHistory(),
});
const Pages = () => <Router />;

/** Solid has no forms of its own. This is a store of values, a store of touched fields, and a memo of messages. */
function Form() {
  const [values, setValues] = createStore(blankValues(+SHAPE));
  const [touched, setTouched] = createStore({});
  const messages = createMemo(() => validate(values));
  const field = (name) => {
    const error = () => touched[name] && messages()[name];
    return (
      <tr>
        <td>
          <input
            name={name}
            value={values[name]}
            aria-invalid={String(!!error())}
            onInput={(event) => setValues((draft) => void (draft[name] = event.target.value))}
            onBlur={() => setTouched((draft) => void (draft[name] = true))}
          />
        </td>
        <td>{error()}</td>
      </tr>
    );
  };
  return (
    <form>
      <table>
        <tbody>{Object.keys(blankValues(+SHAPE)).map(field)}</tbody>
      </table>
    </form>
  );
}

render(() => (SHAPE === "pages" ? <Pages /> : <Form />), document.getElementById("app"));
window.app = { flush };
