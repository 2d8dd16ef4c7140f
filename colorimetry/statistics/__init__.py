"""What many readings show together: shade groups, drift, and the best tolerance."""
