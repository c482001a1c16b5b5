"""What a customer's people come for: their invitations, orders, reported results and witnessed tests."""
