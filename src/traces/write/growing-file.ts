import { closeSync, existsSync, openSync, statSync, writeFileSync } from 'node:fs';
import { fileError, OutputFile } from '../../support/files.ts';

/**
 * An output that takes its name as soon as its head is written, and then grows in place. Unlike a result, a trace is
 * wanted most when the run fails, and a viewer can reload it while the run goes on.
 */
export class GrowingFile {
  bytes = 0;
  /** False for a pipe or a device. */
  readonly isRegular: boolean;
  private readonly output: OutputFile;
  private descriptor: number | undefined;

  constructor(
    private readonly path: string,
    head: Iterable<string>,
  ) {
    this.output = new OutputFile(path);
    this.isRegular = !/^(-$|\/dev\/(std|fd\/)|\/proc\/)/.test(path) && (!existsSync(path) || statSync(path).isFile());
    for (const text of head) {
      this.output.write(text);
      this.bytes += Buffer.byteLength(text);
    }
    if (!this.isRegular) return;
    this.output.commit();
    this.attempt(() => {
      this.descriptor = openSync(path, 'a');
    });
  }

  append(bytes: Uint8Array): void {
    const { descriptor } = this;
    if (descriptor !== undefined) this.attempt(() => writeFileSync(descriptor, bytes));
    else if (!this.isRegular) this.output.write(bytes);
    this.bytes += bytes.length;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    this.output.commit();
  }

  private attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.close();
      throw fileError('write', this.path, error);
    }
  }
}
