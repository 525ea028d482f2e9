"""What staff do in their chat: joining, working an inquiry, talking, finding, approving."""
