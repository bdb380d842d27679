"""Linear equations in a vector or a quaternion."""
