/** Where the GTKWave save file of a trace goes. */
export const saveFilePathFor = (tracePath: string): string => `${tracePath.replace(/\.vcd$/i, '')}.gtkw`;
