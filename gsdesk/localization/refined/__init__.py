"""The steps of the refined methods: the signal map, the belief, and the fit."""
