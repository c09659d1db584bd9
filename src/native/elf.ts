/** ELF's numbers for the processors that Node.js calls by these names. */
const MACHINES: Record<string, number | undefined> = { x64: 62, arm64: 183 }

/**
 * Throws if `file` is a 64-bit ELF file with a fault that the system's loader handles badly. It maps a file that
 * has been cut short without complaint, and the process dies of SIGBUS on touching the missing part. And it
 * reports a file for another processor as not existing.
 */
export function checkElf(file: Uint8Array, arch: string): void {
  const view = new DataView(file.buffer, file.byteOffset, file.byteLength)
  if (file.length < 64 || view.getUint32(0) !== 0x7f454c46 || file[4] !== 2) return
  const littleEndian = file[5] === 1
  const machine = view.getUint16(18, littleEndian)
  if (machine !== (MACHINES[arch] ?? machine)) throw new Error(`it was built for another processor than ${arch}`)
  // Linkers put the table of sections last.
  const tableStart = Number(view.getBigUint64(40, littleEndian))
  const length = tableStart + view.getUint16(58, littleEndian) * view.getUint16(60, littleEndian)
  if (file.length < length) throw new Error(`it is cut short, at ${file.length} of ${length} bytes`)
}
