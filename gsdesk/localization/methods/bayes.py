from gsdesk.localization.methods.refined import BAYES  # noqa
