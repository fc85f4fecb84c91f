"""A saved model as an ONNX graph. Only this package needs the libraries of the extra `onnx`."""
