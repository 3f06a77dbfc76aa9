"""Keys in the page's address."""

import streamlit as st


def keep(name: str, key: str) -> None:
    """Only a bound widget keeps its part of the address through page switches and the back button."""
    st.html(f"<style>div:has(> .st-key-{name}_box) {{display: none}}</style>")
    with st.container(key=f"{name}_box"):
        if st.session_state.get(name) != key:
            st.session_state[name] = key
        st.text_input(f"Key of this {name}", key=name, bind="query-params")
