"""What every part of an agent shares: arrays, the constraint network and messages. Internal."""
