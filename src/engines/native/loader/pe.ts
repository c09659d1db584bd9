/** Windows' numbers for the processors that Node.js calls by these names. */
const MACHINES: Record<string, number | undefined> = { x64: 0x8664, arm64: 0xaa64, ia32: 0x14c }

const SECTION_BYTES = 40

/**
 * Throws if `file` is a Windows library that is cut short or for another processor. The system's own message
 * does not say which.
 */
export function checkPe(file: Uint8Array, arch: string): void {
  const view = new DataView(file.buffer, file.byteOffset, file.byteLength)
  if (file.length < 64 || view.getUint16(0) !== 0x4d5a) return
  const need = (length: number) => {
    if (file.length < length) throw new Error(`it is cut short, at ${file.length} bytes`)
  }
  const header = view.getUint32(60, true)
  need(header + 24)
  const machine = view.getUint16(header + 4, true)
  if (machine !== (MACHINES[arch] ?? machine)) throw new Error(`it was built for another processor than ${arch}`)
  const tableStart = header + 24 + view.getUint16(header + 20, true)
  const tableEnd = tableStart + SECTION_BYTES * view.getUint16(header + 6, true)
  need(tableEnd)
  // Each row has its section's size in the file, and then its start.
  for (let row = tableStart; row < tableEnd; row += SECTION_BYTES) {
    need(view.getUint32(row + 16, true) + view.getUint32(row + 20, true))
  }
}
