"""What Streamlit runs for the goalprog command."""

from goalprog.app.main import main

main()
