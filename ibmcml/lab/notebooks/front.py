import marimo

app = marimo.App(width="medium", app_title="ibmcml: the course")

with app.setup:
    from ibmcml.lab import contents


@app.cell
def _():
    contents()
    return


if __name__ == "__main__":
    app.run()
