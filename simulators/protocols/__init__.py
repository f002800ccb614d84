"""What each simulated instrument says on its wire. Written apart from the drivers, so no mistake is shared."""
