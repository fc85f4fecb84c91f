"""What is shown of a trained model."""
