// The browser's own database. It outlasts the tab, and works over plain HTTP.

const NAME = "nextcheck";
const STORES = ["jobs", "held", "assets", "files"];
let opening = null;

function opened() {
  opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open(NAME, 1);
    request.onupgradeneeded = () =>
      STORES.forEach((each) => request.result.createObjectStore(each));
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
  return opening;
}

// `work` gives a request. Its result comes once all of the transaction is on disk.
async function transact(names, mode, work) {
  let transaction;
  try {
    transaction = (await opened()).transaction(names, mode, { durability: "strict" });
  } catch {
    opening = null; // A phone closes the database of a page that it has put to sleep.
    transaction = (await opened()).transaction(names, mode, { durability: "strict" });
  }
  return new Promise((resolve, reject) => {
    const request = work(...names.map((name) => transaction.objectStore(name)));
    transaction.oncomplete = () => resolve(request?.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

// A browser that forbids storage has nothing stored. Only writing fails there.
const read = (name, work) => transact([name], "readonly", work).catch(() => undefined);

export const get = (name, key) => read(name, (store) => store.get(key));
export const all = async (name, range) => (await read(name, (store) => store.getAll(range))) ?? [];
export const keys = async (name) => (await read(name, (store) => store.getAllKeys())) ?? [];
export const put = (name, key, value) => transact([name], "readwrite", (s) => s.put(value, key));
export const remove = (name, key) => transact([name], "readwrite", (store) => store.delete(key));
export const clear = () => transact(STORES, "readwrite", (...s) => s.forEach((one) => one.clear()));

// Another tab cannot write between the reading and the writing. `alter` gives the new value.
export async function change(name, key, alter) {
  let value;
  await transact([name], "readwrite", (store) => {
    store.get(key).onsuccess = ({ target }) => {
      value = alter(target.result);
      if (value) store.put(value, key);
    };
  });
  return value;
}

// For what is small, and must be kept at once as it is typed.
export function noted(key) {
  try {
    return JSON.parse(localStorage.getItem(`${NAME}:${key}`));
  } catch {
    return null;
  }
}

export function note(key, value) {
  try {
    localStorage.setItem(`${NAME}:${key}`, JSON.stringify(value));
  } catch {
    // Whatever was to be noted is still on the page.
  }
}
