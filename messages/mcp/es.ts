import type { Translation } from "../words.ts";
import type { m } from "./en.ts";

// Model-written.
export default {
  title: "Aplicaciones conectadas",
  tab: "Aplicaciones",
  description:
    "Asistentes de IA y otras aplicaciones que pueden actuar en tu nombre. Se desconectan todas si cambias tu contraseña o tu correo, o si añades un segundo paso al iniciar sesión.",
  noAppYet: "No has conectado ninguna aplicación.",
  connectTitle: "Conecta un asistente",
  howToConnect:
    "En el asistente, añade un servidor MCP con esta URL. Te enviará aquí para que decidas qué puede hacer.",
  connectedOn: "Conectada: {time}",
  lastUsed: "Último uso: {time}",
  notUsedYet: "Aún sin usar",
  isShutOut:
    "No funciona en {orgName}, que exige su propio inicio de sesión. Entra de esa forma y vuelve a conectarla solo para esa organización.",
  revoke: "Revocar",
  revokeNamed: "Revocar {name}",
  isRevoked: "La aplicación ya no tiene acceso.",
  noSuchApp: "Esa aplicación no está conectada.",
  consentTitle: "¿Conectar una aplicación?",
  wouldActAs: "Actuaría en tu nombre, {email}.",
  callsItself: "Dice llamarse",
  publishedBy: "Publicada por",
  sendsYouTo: "Volverás a",
  uncheckedWarning:
    "No hemos comprobado esta aplicación, y cualquiera puede usar cualquier nombre. Permítela solo si acabas de pedirle que se conecte y conoces el sitio al que volverás.",
  localWarning:
    "Es un programa de tu propio ordenador, y cualquiera puede usar cualquier nombre. Permítelo solo si acabas de pedirle que se conecte.",
  itMay: "Podrá",
  allow: "Permitir",
  deny: "Denegar",
  chooseAScope: "Elige al menos una cosa que la aplicación pueda hacer, o deniégala.",
  returningTitle: "Volviendo a la aplicación",
  youCanClose: "Cuando se abra la aplicación, puedes cerrar esta página.",
  goBackTo: "Volver a {place}",
  cannotConnectTitle: "Esta aplicación no puede conectarse",
  appSentBadRequest: "La solicitud de la aplicación no es válida: {problem}",
  unknownClient:
    "No conocemos esta aplicación. Quita este servidor de la aplicación y vuelve a añadirlo.",
  badDocument: "No pudimos leer la descripción de la aplicación. {cause}",
  wrongRedirect: "La aplicación pidió enviarte a una URL que no ha registrado.",
  requestExpired: "Esta solicitud ha caducado. Empieza de nuevo en la aplicación.",
  quotaApps: "aplicaciones conectadas",
  connectedNotice: "Se conectó una aplicación a tu cuenta, y ya puede actuar en tu nombre.",
  replayedNotice:
    "Alguien usó un token antiguo de una de tus aplicaciones conectadas, así que la desconectamos. Puede que lo hayan robado. Para seguir usando la aplicación, vuelve a conectarla.",
  onlyForMcp: "Este token solo sirve en /mcp.",
  notAllowed: "El usuario no ha permitido que esta aplicación haga eso.",
  readProfile: "Leer tu perfil",
  writeProfile: "Cambiar tu perfil",
  readOrganisations: "Leer tus organizaciones",
  readMembers: "Leer los miembros de tus organizaciones",
  "activity:connected-app.added": "Aplicación conectada",
  "activity:connected-app.revoked": "Aplicación desconectada",
  "activity:connected-app.replayed": "Aplicación desconectada porque se reutilizó un token antiguo",
  "activity:connected-app.abandoned": "Aplicación sin uso desconectada para dejar sitio a otra",
  "area:connectedApp": "Aplicaciones conectadas",
  noSuchOrganisation: "No eres miembro de esa organización.",
  onlyInItsOrganisation: "Esta aplicación solo puede actuar en una organización, y esta es otra.",
  actsIn: "Organizaciones en las que puede actuar",
  actsInHint:
    "Si la tuya exige inicio de sesión único, elígela aquí. La aplicación no podrá hacer nada fuera de ella, ni siquiera leer tu perfil.",
  anyOrganisation: "Las que lo permitan",
  appNamed: "Aplicación conectada «{name}»",
  appsOfMembership: {
    one: "{count} aplicación conectada (asistente) limitada a la organización",
    other: "{count} aplicaciones conectadas (asistentes) limitadas a la organización",
  },
  chooseAnOrgScope:
    "Una aplicación limitada a una organización no puede hacer nada fuera de ella. Elige algo que pueda hacer allí, o no la limites.",
  revokeWarning:
    "¿Revocar «{name}»? Pierde el acceso de inmediato. Para volver a usarla, tendrás que conectarla de nuevo desde la aplicación.",
  yesRevoke: "Sí, revocarla",
} satisfies Translation<typeof m>;
