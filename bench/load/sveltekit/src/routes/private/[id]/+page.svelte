<script>
const { data } = $props();
</script>

<h1>{data.issue.name}</h1>
