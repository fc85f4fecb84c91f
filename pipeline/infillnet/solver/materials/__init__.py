"""The laws of concrete, steel and struts. Each gives a trial response, and remembers only the steps that converged."""
