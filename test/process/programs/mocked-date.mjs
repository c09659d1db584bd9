// Replaces the global Date as test tools do, before or after avlmap loads, and prints what a set of Dates gives back.
const RealDate = Date
const MOCKS = {
  spy() {
    return new RealDate(42)
  },
  subclass: class extends RealDate {
    constructor() {
      super(42)
    }
  },
}
const [when, name] = process.argv.slice(2)
// A method cannot be called with `new`, and a proxy of a function can.
const mock = name === 'spy' ? new Proxy(class {}, { construct: MOCKS.spy }) : MOCKS.subclass

if (when === 'before') globalThis.Date = mock
const { AvlSet } = await import('avlmap')
globalThis.Date = mock

const keys = () => [
  ...new AvlSet([new RealDate(2), new RealDate(1)], { copyKeys: true }),
  ...new AvlSet([[new RealDate(3)]], { copyKeys: true }).first(),
]
const lookAlike = new AvlSet([new RealDate(5)]).has({ getTime: () => 5 })
const mocked = keys()
globalThis.Date = RealDate
const dates = [...mocked, ...keys()]
console.log(
  JSON.stringify({ times: dates.map(Number), real: dates.every((date) => date.constructor === Date), lookAlike }),
)
