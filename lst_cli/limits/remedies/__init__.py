"""What would end a breach (ours). A remedy only changes the fund: whether that cures it is for the one judge to say."""
