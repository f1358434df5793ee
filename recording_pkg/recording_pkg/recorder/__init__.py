"""Recording as in Müller et al. 2017: every host records locally, and the control PC collects the parts."""
