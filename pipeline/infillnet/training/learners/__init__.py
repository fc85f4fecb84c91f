"""From a dataset's rows to a model: the network, the Gaussian process, and the choice between them."""
