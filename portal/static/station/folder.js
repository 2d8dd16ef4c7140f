// Finds the files of a folder that are new or have grown, once they have stopped changing.

const SETTLED = 3000;
// A last line with no end may be half written, and half a number would be read as a number.
const SETTLED_MID_LINE = 30000;
const UNFINISHED = /^[.~]|(\.tmp|\.part|\.partial|\.crdownload|~)$|^(thumbs\.db|desktop\.ini)$/i;

async function digest(bytes) {
  const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(hash, (each) => each.toString(16).padStart(2, "0")).join("");
}

async function endsMidLine(file) {
  const [start, end] = await Promise.all([file.slice(0, 2), file.slice(-4)].map((each) => each.arrayBuffer()));
  const isWorkbook = ["80,75", "208,207"].includes(new Uint8Array(start).join());
  // Without the zeros of UTF-16. XML ends in ">", and an old DOS file in 26.
  const last = new Uint8Array(end).findLast((each) => each !== 0);
  return !isWorkbook && ![10, 13, 26, 62].includes(last);
}

export class Folder {
  constructor(handle, store, mostBytes) {
    Object.assign(this, { handle, store, mostBytes, since: new Map(), seen: new Map() });
  }

  async *files() {
    for await (const entry of this.handle.values()) {
      if (entry.kind !== "file" || UNFINISHED.test(entry.name)) continue;
      // Windows refuses a file that is open for writing, and a file can go while we look.
      yield await entry.getFile().catch(() => ({ name: entry.name, isLocked: true }));
    }
  }

  async skipExisting() {
    for await (const file of this.files()) {
      if (!file.isLocked) await this.take(file, null);
    }
  }

  // Queues what is ready, with these form fields. Gives the names of files that are not ready yet.
  async look(fields) {
    const since = new Map();
    const ready = [];
    const busy = [];
    for await (const file of this.files()) {
      const state = `${file.size} ${file.lastModified}`;
      if (!this.seen.has(file.name)) this.seen.set(file.name, (await this.store.get("files", file.name))?.state);
      if (file.size === 0 || this.seen.get(file.name) === state) continue;
      const key = `${file.name} ${state}`;
      since.set(key, this.since.get(key) ?? performance.now());
      const isMidLine = file.isLocked || (await endsMidLine(file).catch(() => true));
      const isSettled = performance.now() - since.get(key) >= (isMidLine ? SETTLED_MID_LINE : SETTLED);
      (isSettled && !file.isLocked ? ready : busy).push(file);
    }
    this.since = since;
    for (const file of ready.sort((one, other) => one.lastModified - other.lastModified)) {
      if (!(await this.take(file, fields))) busy.push(file);
    }
    return busy.map((each) => each.name);
  }

  // With no fields, the file is only noted as seen.
  async take(file, fields) {
    // The browser refuses to read a file that has changed since it was looked at.
    const bytes = await file.slice(0, this.mostBytes + 1).arrayBuffer().catch(() => null);
    if (!bytes) return false;
    const [hash, before] = await Promise.all([digest(bytes), this.store.get("files", file.name)]);
    const hasGrown = before && before.hash === (await digest(bytes.slice(0, before.size)));
    const isNew = !(await this.store.get("contents", hash));
    const state = `${file.size} ${file.lastModified}`;
    await this.store.change(({ files, contents, queue }) => {
      files.put({ state, hash, size: bytes.byteLength }, file.name);
      contents.put(true, hash);
      if (fields && isNew) {
        queue.add({ name: file.name, bytes, fields: { ...fields, known_size: hasGrown ? before.size : 0 } });
      }
    });
    this.seen.set(file.name, state);
    return true;
  }
}
