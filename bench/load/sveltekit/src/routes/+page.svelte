<a href="/issues/7">Open</a>
