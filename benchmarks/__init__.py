"""The asv suite (`suite`) and the races against other libraries (`race`)."""
