export default (_params, _params$, { data }) => <h1>{() => data.get().name}</h1>;
