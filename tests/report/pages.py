"""Reading a report as a person does."""


def draw_every_chart(page):
    """Click each tab and scroll to each chart. Returns the texts that each has drawn."""
    texts = []
    for figure in page.locator("figure").all():
        tabs = figure.locator(".tabs button").all()
        for index, chart in enumerate(figure.locator(".chart").all()):
            if tabs:
                tabs[index].dispatch_event("click")
            chart.evaluate("chart => chart.scrollIntoView()")
            page.wait_for_function("chart => chart.dataset.state == 'drawn'", arg=chart.element_handle())
            assert chart.locator(".trace, .hm image, .sankey-link").count() > 0
            texts.append(chart.locator("svg text").all_text_contents())
    return texts
