/** ELF's numbers for the processors that Node.js calls by these names. */
const MACHINES: Record<string, number | undefined> = { x64: 62, arm64: 183 }

/**
 * Throws if `file` is an ELF file with a fault that the system's loader handles badly. It maps a file that has
 * been cut short without complaint, and the process dies of SIGBUS on touching the missing part. A file for
 * another processor is reported as not existing by glibc, and is run by musl.
 */
export function checkElf(file: Uint8Array, arch: string): void {
  const view = new DataView(file.buffer, file.byteOffset, file.byteLength)
  if (file.length < 64 || view.getUint32(0) !== 0x7f454c46) return
  const littleEndian = file[5] === 1
  const half = (at: number) => view.getUint16(at, littleEndian)
  const machine = half(18)
  if (machine !== (MACHINES[arch] ?? machine)) throw new Error(`it was built for another processor than ${arch}`)
  // Linkers put the table of sections last. The header gives its start, and the size and number of its rows.
  const length =
    file[4] === 2
      ? Number(view.getBigUint64(40, littleEndian)) + half(58) * half(60)
      : view.getUint32(32, littleEndian) + half(46) * half(48)
  if (file.length < length) throw new Error(`it is cut short, at ${file.length} of ${length} bytes`)
}
