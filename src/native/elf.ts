/**
 * Throws if `file` is a 64-bit ELF file that has been cut short. The system's loader maps such a file without
 * complaint, and the process then dies of SIGBUS when it touches the missing part.
 */
export function checkWhole(file: Uint8Array): void {
  const view = new DataView(file.buffer, file.byteOffset, file.byteLength)
  if (file.length < 64 || view.getUint32(0) !== 0x7f454c46 || file[4] !== 2) return
  const littleEndian = file[5] === 1
  // Linkers put the table of sections last.
  const tableStart = Number(view.getBigUint64(40, littleEndian))
  const length = tableStart + view.getUint16(58, littleEndian) * view.getUint16(60, littleEndian)
  if (file.length < length) throw new Error(`it is cut short, at ${file.length} of ${length} bytes`)
}
