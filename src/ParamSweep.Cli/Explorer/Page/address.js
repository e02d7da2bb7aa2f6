// The view is kept in the address, after the #. The page reads it from here, so a reload shows the same.
const view = new URLSearchParams(location.hash.slice(1));

// Browsers refuse to change the address many times a second.
const pauseInMilliseconds = 200;
let pendingWrite;

export const address = {
  get: (key) => view.get(key),
  has: (key) => view.has(key),

  // Null, false or an empty text removes the key.
  set(key, value) {
    view.delete(key);
    if (![null, false, ""].includes(value)) view.set(key, value);
    write();
  },

  // The keys that are there, as a question to the server takes them.
  pairs: (...keys) => [...view].filter(([key]) => keys.includes(key)),

  // Under a key such as "set" stand several values, each written as name=value.
  named(key, name) {
    const entry = view.getAll(key).find((text) => text.startsWith(`${name}=`));
    return entry?.slice(name.length + 1);
  },

  setNamed(key, name, value) {
    const others = view.getAll(key).filter((text) => !text.startsWith(`${name}=`));
    view.delete(key);
    for (const text of others) view.append(key, text);
    if (value !== "") view.append(key, `${name}=${value}`);
    write();
  },
};

function write() {
  clearTimeout(pendingWrite);
  pendingWrite = setTimeout(() => history.replaceState(null, "", `#${view}`), pauseInMilliseconds);
}

addEventListener("hashchange", () => location.reload());
