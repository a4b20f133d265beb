"""What a night leaves on disk: its dated folder with a manifest, and the archive of its inputs."""
