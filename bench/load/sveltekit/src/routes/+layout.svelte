<script>
const { data, children } = $props();
</script>

<header>{data.team.name}</header>
<main>{@render children()}</main>
