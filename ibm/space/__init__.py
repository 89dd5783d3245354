"""The ground that individuals live on: its sites, edges, maps and patches."""
