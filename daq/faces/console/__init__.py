"""What people see and type while a campaign runs."""
