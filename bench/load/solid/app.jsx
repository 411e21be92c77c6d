import { createAsync, Route, Router } from "@solidjs/router";
import { lazy, Show, Suspense } from "solid-js";
import { render } from "solid-js/web";
import { get } from "./data.js";

const Issue = lazy(() => import("./issue.jsx"));
const preloadIssue = ({ params }) => void get(`issues/${params.id}`);

function Layout(props) {
  const team = createAsync(() => get("team"));
  return (
    <Suspense>
      <header>{team()?.name}</header>
      <main>{props.children}</main>
    </Suspense>
  );
}

function SignedIn(props) {
  const user = createAsync(() => get("me"));
  // Start the chunk now, and not only once the user is known.
  Issue.preload();
  return <Show when={user()}>{props.children}</Show>;
}

const App = () => (
  <Router root={Layout}>
    <Route path="/" component={() => <a href="/issues/7">Open</a>} />
    <Route path="/issues/:id" component={Issue} preload={preloadIssue} />
    <Route
      path="/private"
      component={SignedIn}
      preload={({ location }) => void get(`issues/${location.pathname.split("/")[2]}`)}
    >
      <Route path="/:id" component={Issue} preload={preloadIssue} />
    </Route>
  </Router>
);

render(App, document.getElementById("app"));
