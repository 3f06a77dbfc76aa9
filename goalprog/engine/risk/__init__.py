"""How sure a plan is when its times vary, and plans that are sure enough."""
