import pytest

from benchmarks import chromium
from slvc.display._bundle import FOLDER, bundle
from tests.live.driving import COUNT_WORK


@pytest.fixture(scope="module")
def js(browser):
    """Calls a function in a browser, where `live` holds every module's exports."""
    modules = sorted(path.relative_to(FOLDER).as_posix() for path in FOLDER.rglob("*.js"))
    modules.remove("engine/worker.js")
    tab = browser.new_page()
    tab.evaluate(f"""() => {{
      window.live = {bundle(*modules)};
      window.sceneOf = (spec) => live.buildScene(spec, spec.setting, null);
    }}""")
    return lambda function, *arguments: tab.evaluate(f"(a) => ({function})(...a)", list(arguments))


@pytest.fixture
def show(tab, tmp_path):
    """Takes the arguments of `display.simulator`, and opens it from a file."""

    def show(*arguments, **options):
        path = tmp_path / "page.html"
        path.write_text(chromium.page_of(chromium.spec_of(*arguments, **options)), encoding="utf-8")
        tab.goto(path.as_uri())
        tab.wait_for_function("work.paints")
        return tab.locator(".slvc-live")

    tab.add_init_script(COUNT_WORK)
    yield show
    assert not tab.faults
