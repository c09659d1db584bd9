/** csrc/addon/operations.cc. Arguments and results are in the exchange, apart from a string key. */
export interface Addon {
  create(owner: object): void
  copy(owner: object): void
  clear(): void
  destroy(): void
  keepValues(): void
  find(text: string | undefined): void
  get(text: string | undefined): string | undefined
  insert(text: string | undefined): void
  insertNear(text: string | undefined): void
  remove(text: string | undefined): void
  removeFrom(): void
  rank(text: string | undefined): void
  rankOf(): void
  rankFrom(text: string | undefined): void
  readFrom(text: string | undefined): string | undefined
  readAt(): string | undefined
  readAfter(): void
  readKeys(): string | undefined
  makeText(): string
  pop(text: string | undefined): string | undefined
  readValues(): void
  writeValues(): void
  swapValues(): void
  insertString(text: string | undefined, value: string): void
  writeString(value: string): void
  readStrings(): string | undefined
  findMany(text: string | undefined): void
  insertMany(text: string | undefined): void
  removeMany(text: string | undefined): void
  packMany(text: string): void
  load(keys: Float64Array | Uint8Array, ends: Uint32Array | undefined, claims: Int32Array): void
  // csrc/addon/priorities.h describes these.
  setMember(text: string | undefined): void
  findMember(text: string | undefined): void
  removeMember(text: string | undefined): void
  rankScore(): void
  rankEntry(text: string | undefined): void
  removeEntries(): void

  stats(): void
  verify(): string | undefined
}

/** Set once, when the addon loads. As a field of a constant, its functions can be compiled to direct calls. */
export const loaded = {} as { addon: Addon }
