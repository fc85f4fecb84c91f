"""The same model in OpenSees: a script that an engineer can run and extend, and a way to run it."""
