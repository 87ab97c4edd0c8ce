"""What the survey pages share."""
