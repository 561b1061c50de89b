export default () => globalThis.stopSharedServer();
