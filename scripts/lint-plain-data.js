/** An ESLint rule for code outside the drivers and the platform: it may pass the SDK's objects on, but not look into them or the store. */

const FOREIGN = /node_modules\/(@miden-sdk|idb)\//;

export const plainData = {
  meta: { messages: { foreign: "Only a driver may use `{{name}}`. Ask it for plain data." } },
  create(context) {
    const { getTypeAtLocation } = context.sourceCode.parserServices;
    function check(node, owner, name) {
      const type = getTypeAtLocation(owner).getNonNullableType();
      const files = (type.getProperty(name)?.declarations ?? []).map((each) => each.getSourceFile().fileName);
      const isForeign = (file) =>
        FOREIGN.test(file) || (file.endsWith("src/platform/records.ts") && name === "db");
      if (files.some(isForeign)) context.report({ node, messageId: "foreign", data: { name } });
    }
    return {
      "MemberExpression[computed=false]": (node) => check(node, node.object, node.property.name),
      "ObjectPattern > Property[computed=false]": (node) => check(node, node.parent, node.key.name ?? ""),
    };
  },
};
