from playwright.sync_api import expect


def test_a_manager_mends_a_mapping_and_imports_customers(sign_in):
    page = sign_in("manager")
    page.goto("/import")
    with page.expect_download() as template:
        page.get_by_role("button", name="Template, CSV").click()
    assert template.value.path().read_text(encoding="utf-8-sig").startswith("Customer,Address")

    table = "Who pays,Address\nMoving Waters Ltd,1 Quay Road\nMoving Oils Ltd,\n"
    page.get_by_label("File", exact=True).set_input_files(
        {"name": "moving.csv", "mimeType": "text/csv", "buffer": table.encode()}
    )
    expect(page.get_by_text("No column with values was taken for “Customer”")).to_be_visible()
    expect(page.get_by_role("button", name="Import all")).to_be_disabled()
    page.get_by_label("Who pays").select_option("customer")
    expect(page.get_by_text("New items: 2. Already in the register: 0.")).to_be_visible()
    page.get_by_role("button", name="Import all").click()
    expect(page.get_by_text("Imported. New items: 2.")).to_be_visible()
    page.get_by_role("link", name="Open the register").click()
    expect(page.get_by_role("link", name="Moving Oils Ltd")).to_be_visible()
