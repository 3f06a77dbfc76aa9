"""Workshop rooms, in which several people set targets, vote on plans and decide.

`host` has what the facilitator can do, and `seat` what a participant can. Everyone acts through the secret
key in their link, and each action checks that key. `visibility` decides what each role may see, and `history`
records the states that Back restores.
"""
