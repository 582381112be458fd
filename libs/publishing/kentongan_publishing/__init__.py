"""What the CAP feeds and the public site share: prebuilt answers, their caches, and the pictures."""
