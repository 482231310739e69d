/** Reading these certificates triples the time that Node takes to start, and no test needs them. */
export default function prepareEnvironment() {
  delete process.env.NODE_EXTRA_CA_CERTS;
}
