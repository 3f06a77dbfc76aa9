// Streamlit calls a component's function again with each new piece of data.

const instances = new WeakMap();

/** Returns that function for a class with `update(component)` and `dispose()`, of which each element keeps one. */
export function mounting(Class) {
  return (component) => {
    const host = component.parentElement;
    if (!instances.has(host)) instances.set(host, new Class(host));
    instances.get(host).update(component);
    // This is also called for a call that a later one has overtaken, when the element is still in use.
    return () => {
      if (host.isConnected) return;
      instances.get(host)?.dispose();
      instances.delete(host);
    };
  };
}
