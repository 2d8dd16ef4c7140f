// What the station must not forget over a reload: its folder, what it has seen, and what waits.

const STORES = ["settings", "files", "contents", "queue"];

function done(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });
}

export class Store {
  static async open(name) {
    const opening = indexedDB.open(`station ${name}`);
    opening.onupgradeneeded = () => {
      for (const each of STORES) {
        const keys = each === "queue" ? { keyPath: "id", autoIncrement: true } : undefined;
        opening.result.createObjectStore(each, keys);
      }
    };
    return Object.assign(new Store(), { database: await done(opening) });
  }

  get(store, key) {
    return done(this.database.transaction(store).objectStore(store).get(key));
  }

  waiting() {
    return done(this.database.transaction("queue").objectStore("queue").getAll());
  }

  // All of the changes or none, so that a file is never noted as seen without being queued.
  change(make) {
    const transaction = this.database.transaction(STORES, "readwrite", { durability: "strict" });
    make(Object.fromEntries(STORES.map((each) => [each, transaction.objectStore(each)])));
    return done(transaction);
  }
}
