import { form, list, mount, routes } from "../../index.js";
import { blankValues, pageRows, validate } from "./data.js";

const page = (name, href) => () => (
  <main id={name}>
    <a href={href}>Next</a>
    <table>
      <tbody>
        {list(pageRows(name), (row) => (
          <tr>
            <td>{row.id}</td>
            <td>
              <b>{row.label}</b>
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  </main>
);

function Form() {
  const record = form({ initial: blankValues(+SHAPE), validate, submit() {} });
  const field = (name) => {
    const value = record.field(name);
    return (
      <tr>
        <td>
          <input bind:value={value} {...value.props} />
        </td>
        <td>{value.error}</td>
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

if (SHAPE === "pages") routes("#app", { "/": page("a", "#/b"), "/b": page("b", "#/") });
else mount("#app", () => <Form />);
window.app = {};
