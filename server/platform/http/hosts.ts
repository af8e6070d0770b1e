// Tells a local host from a public one.

export function isLoopback(url: string): boolean {
  return /^(([\w-]+\.)*localhost|127(\.\d+){3}|\[::1\])$/.test(URL.parse(url)?.hostname ?? "");
}

/**
 * Against SSRF, before fetching a URL that a user gave: its host is a name, and not one of a private network.
 * @public
 */
export function hasPublicHost({ hostname }: URL): boolean {
  return (
    /^([a-z\d-]+\.)+[a-z][a-z\d-]*$/.test(hostname) &&
    !/\.(localhost|local|internal|lan|home|arpa)$/.test(hostname)
  );
}
