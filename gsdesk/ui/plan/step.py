from gsdesk.ui.step import Step


class PlanStep(Step):
    pass
