"""The three ways of finding conflicts. The cautious two only ever refuse a leg; they never clear one."""
