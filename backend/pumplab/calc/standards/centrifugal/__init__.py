"""Any centrifugal pump, to the customer's own specification."""
