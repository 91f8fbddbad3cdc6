"""The modules that release 1's add-in file calls. They tell the planner to install the current one."""
