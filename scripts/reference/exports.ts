// Reads what a module exports, with the doc comments. TypeScript 7 has no stable API, so version 5 parses the source.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript5';

export interface Entry {
  name: string;
  /** The name with its arguments, if it takes any. An optional one ends in `?`. */
  usage: string;
  /** The doc comment without its tags, or nothing. */
  text: string;
  example?: string;
}

export interface Export extends Entry {
  kind: 'function' | 'class' | 'value' | 'type';
  /** The file that declares it. */
  file: string;
  /** The public methods of a class or an interface. */
  methods: Entry[];
}

/** An argument that is taken apart has no name, so it goes by its type's. */
function nameOf({ name, type }: ts.ParameterDeclaration): string {
  if (ts.isIdentifier(name)) return name.text;
  const typeName = type && ts.isTypeReferenceNode(type) ? type.typeName.getText() : 'Options';
  if (typeName === 'Pick') return name.getText();
  return typeName.replace(/.*(?=[A-Z])/, '').toLowerCase();
}

function argumentsOf({ parameters }: ts.SignatureDeclarationBase): string {
  const names = parameters.map((parameter) => {
    const { dotDotDotToken, questionToken, initializer } = parameter;
    return `${dotDotDotToken ? '...' : ''}${nameOf(parameter)}${questionToken || initializer ? '?' : ''}`;
  });
  return `(${names.filter((name) => name !== 'this').join(', ')})`;
}

function entryOf(node: ts.Node, name: string, signature?: ts.SignatureDeclarationBase): Entry {
  const comment = ts.getJSDocCommentsAndTags(node).findLast(ts.isJSDoc);
  const example = comment?.tags?.find(({ tagName }) => tagName.text === 'example');
  return {
    name,
    usage: name + (signature ? argumentsOf(signature) : ''),
    text: ts.getTextOfJSDocComment(comment?.comment) ?? '',
    example: ts.getTextOfJSDocComment(example?.comment),
  };
}

/** Of a function's overloads, the first stands for all. */
const withoutOverloads = <T extends Entry>(entries: T[]) =>
  entries.filter((entry) => entries.find(({ name }) => name === entry.name) === entry);

function methodsOf(members: readonly (ts.ClassElement | ts.TypeElement)[]): Entry[] {
  const methods = members.flatMap((member) => {
    if (!ts.isMethodDeclaration(member) && !ts.isMethodSignature(member)) return [];
    const isHidden =
      !ts.isIdentifier(member.name) ||
      ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier ||
      ts.getJSDocTags(member).some(({ tagName }) => tagName.text === 'internal');
    const isStatic = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static;
    return isHidden ? [] : [entryOf(member, `${isStatic ? 'static ' : ''}${member.name.getText()}`, member)];
  });
  return withoutOverloads(methods);
}

function declaredBy(statement: ts.Statement, file: string): Export[] {
  const declared = (kind: Export['kind'], entry: Entry, methods: Entry[] = []) => ({ ...entry, kind, file, methods });
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.map((declaration) => {
      const { name, initializer } = declaration;
      const signature = initializer && ts.isArrowFunction(initializer) ? initializer : undefined;
      return declared(signature ? 'function' : 'value', entryOf(declaration, name.getText(), signature));
    });
  }
  if (ts.isFunctionDeclaration(statement) && statement.name)
    return [declared('function', entryOf(statement, statement.name.text, statement))];
  if (ts.isClassDeclaration(statement) && statement.name) {
    const entry = entryOf(statement, statement.name.text, statement.members.find(ts.isConstructorDeclaration));
    return [declared('class', entry, methodsOf(statement.members))];
  }
  if (ts.isInterfaceDeclaration(statement))
    return [declared('type', entryOf(statement, statement.name.text), methodsOf(statement.members))];
  if (ts.isTypeAliasDeclaration(statement)) return [declared('type', entryOf(statement, statement.name.text))];
  return [];
}

/** The exports of the file that an import or an export names. A package's count as none. */
function offeredTo({ moduleSpecifier }: ts.ImportDeclaration | ts.ExportDeclaration, file: string): Export[] {
  const path = moduleSpecifier && ts.isStringLiteral(moduleSpecifier) ? moduleSpecifier.text : '';
  return path.startsWith('.') ? exportsOf(join(dirname(file), path)) : [];
}

function passedOnBy(statement: ts.ExportDeclaration, file: string): Export[] {
  const { moduleSpecifier, exportClause } = statement;
  const offered = moduleSpecifier
    ? offeredTo(statement, file)
    : statement
        .getSourceFile()
        .statements.flatMap((each) => (ts.isImportDeclaration(each) ? offeredTo(each, file) : declaredBy(each, file)));
  if (!exportClause || !ts.isNamedExports(exportClause)) return offered;
  return exportClause.elements.map(({ name: { text: name }, propertyName, isTypeOnly }) => {
    const original = propertyName?.text ?? name;
    const found = offered.find((each) => each.name === original);
    if (!found) throw new Error(`${file} exports ${original}, whose declaration was not found`);
    const kind = isTypeOnly || statement.isTypeOnly ? 'type' : found.kind;
    return { ...found, name, kind, usage: found.usage.replace(original, name) };
  });
}

const read = new Map<string, Export[]>();

/** Everything that a file declares for export, or passes on from another. */
export function exportsOf(file: string): Export[] {
  const known = read.get(file);
  if (known) return known;
  const { statements } = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true);
  const found = statements.flatMap((statement) => {
    if (ts.isExportDeclaration(statement)) return passedOnBy(statement, file);
    const modifiers = ts.canHaveModifiers(statement) ? ts.getModifiers(statement) : [];
    return modifiers?.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword) ? declaredBy(statement, file) : [];
  });
  const exports = withoutOverloads(found);
  read.set(file, exports);
  return exports;
}
