"""The facilitator's page and the participant's."""
