/** Any of these may be missing: a bare `vm` context has none. */
interface Host {
  setImmediate?: (callback: () => void) => unknown;
  setTimeout?: (callback: () => void, ms: number) => unknown;
  MessageChannel?: typeof MessageChannel;
  navigator?: { userAgent?: string };
}

function afterMessage({ port1, port2 }: MessageChannel, callback: () => void): void {
  port1.onmessage = (): void => {
    port1.close();
    callback();
  };
  port2.postMessage(null);
}

/** Returns false if the host can only schedule a callback with a timer. */
function scheduleWithoutTimer(host: Host, callback: () => void): boolean {
  try {
    if (host.setImmediate) host.setImmediate(callback);
    else if (host.MessageChannel) afterMessage(new host.MessageChannel(), callback);
    else return false;
    return true;
  } catch {
    // In Next's edge runtime both are stubs that throw.
    return false;
  }
}

/**
 * Lets the host run its timers, events and rendering. A timer is the last resort: a hidden tab runs only one each
 * second.
 */
export function nextTurn(): Promise<void> {
  const host: Host = globalThis;
  return new Promise((resolve) => {
    // On Cloudflare Workers, timers do not run between messages, and the clock only advances while a timer is awaited.
    if (host.navigator?.userAgent === 'Cloudflare-Workers') host.setTimeout?.(resolve, 1);
    else if (scheduleWithoutTimer(host, resolve)) return;
    else if (host.setTimeout) host.setTimeout(resolve, 0);
    else resolve();
  });
}
