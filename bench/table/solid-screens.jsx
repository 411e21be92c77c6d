import { HashRouter, Route } from "@solidjs/router";
import { createMemo, For } from "solid-js";
import { createStore } from "solid-js/store";
import { render } from "solid-js/web";
import { blankValues, pageRows, validate } from "./data.js";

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
const Pages = () => (
  <HashRouter>
    <Route path="/" component={page("a", "/b")} />
    <Route path="/b" component={page("b", "/")} />
  </HashRouter>
);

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
            onInput={(event) => setValues(name, event.target.value)}
            onBlur={() => setTouched(name, true)}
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
window.app = {};
