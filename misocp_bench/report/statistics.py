def seed_spreads(runs):
    return []
