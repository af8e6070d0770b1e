import type { Translation } from "../words.ts";
import type { m } from "./en.ts";

// Model-written.
export default {
  tab: "Directorio",
  title: "Directorio (SCIM)",
  tokensTitle: "Conexión",
  tokensDescription:
    "Da a tu proveedor de identidad esta URL y un token. Así dirá quién trabaja aquí, y quien se vaya perderá el acceso al instante. Quien no figure en él necesita una invitación.",
  "org-activity:scim.token-created:detailed": "{actor} creó el token de SCIM {detail}",
  "org-activity:scim.token-revoked:detailed": "{actor} revocó el token de SCIM {detail}",
  "org-activity:scim.token-ended:detailed":
    "El token de SCIM {detail} dejó de funcionar tras un cambio en la cuenta o el rol de quien lo creó",
  "org-activity:scim.group-role-set": "{actor} hizo que el grupo {target} dé el rol {role}",
  "org-activity:scim.group-role-removed": "{actor} hizo que el grupo {target} no dé ningún rol",
  url: "URL de SCIM",
  copyItNow: "Copia este token ahora",
  shownOnce:
    "No se volverá a mostrar. Para sustituir un token anterior, escribe este en tu proveedor y después revoca el anterior.",
  createToken: "Crear un token",
  madeBy: "Creado por {email}",
  madeByNobody: "Creado por un antiguo miembro",
  lastUsed: "Último uso: {time}",
  notUsedYet: "Aún sin usar",
  ended: "Ha dejado de funcionar",
  revoke: "Revocar",
  revokeNamed: "Revocar {prefix}",
  isRevoked: "El token se ha revocado.",
  noSuchToken: "Ese token ya se revocó, o no existe.",
  quotaTokens: "tokens de SCIM",
  tokenNamed: "Token de SCIM {prefix}",
  usersTitle: "Personas ({count})",
  noUsersYet: "Tu proveedor aún no ha enviado a nadie.",
  noMatches: "Ningún nombre de usuario empieza así.",
  search: "Buscar por usuario",
  inactive: "De baja",
  loggedIn: "Último inicio de sesión: {time}",
  neverLoggedIn:
    "Tiene cuenta. No ha usado el inicio de sesión único desde que figura en el directorio.",
  groupsTitle: "Grupos ({count})",
  groupsDescription:
    "Cada miembro tiene el rol más alto de sus grupos, sea cual sea el de su invitación. Al salir del último grupo que da uno, recibe el de los miembros nuevos. El rol de un propietario nunca cambia.",
  listedAsAnother:
    "El directorio te asigna este correo, pero abre la cuenta de quien lo tenía antes. Esa persona debe cambiar primero el correo de su cuenta.",
  mappingTitle: "Cambiar el rol de un grupo",
  mappingWarning: "¿Hacer que el grupo «{name}» dé el rol de {role}?",
  clearingWarning: "¿Hacer que el grupo «{name}» no dé ningún rol?",
  willBeDemoted: {
    one: "{count} miembro recibirá un rol inferior al que tiene. Deshacerlo no devuelve un rol asignado a mano.",
    other:
      "{count} miembros recibirán un rol inferior al que tienen. Deshacerlo no devuelve un rol asignado a mano.",
  },
  yesMap: "Sí, cambiarlo",
  noGroupsYet: "Tu proveedor aún no ha enviado ningún grupo.",
  noRole: "Sin rol",
  roleSaved:
    "El grupo «{name}» da ahora el rol de {role}. Los roles de un grupo grande tardan unos minutos en cambiar.",
  noSuchGroup: "Ese grupo no existe.",
  unknownRole: "Elige uno de estos roles: {list}.",
  callsTitle: "Últimas llamadas",
  callsDescription: "Las 25 más recientes que funcionaron y las 25 más recientes que fallaron.",
  noCallsYet: "Tu proveedor aún no ha llamado.",
  createdNotice:
    "Se ha creado un token de SCIM con tu cuenta. Permite a un proveedor de identidad quitar miembros de tu organización.",
  mailSubject: "El directorio de tu organización ha cambiado",
  mailAdvice: "Si no lo esperabas, revisa el directorio ahora.",
  openDirectory: "Abrir el directorio",
  ownerRemoved:
    "Tu proveedor de identidad ha desactivado al propietario {email}, que ya no es miembro",
  "area:scim": "Directorio",
  "activity:scim-token.created": "Token de SCIM creado",
  "org-activity:scim.token-created": "{actor} creó un token de SCIM",
  "org-activity:scim.token-revoked": "{actor} revocó un token de SCIM",
  "org-activity:scim.token-ended":
    "Un token de SCIM ha dejado de funcionar porque quien lo creó cambió su contraseña, recuperó o eliminó su cuenta o ya no es propietario. No se añadirá ni se quitará a nadie hasta que el proveedor tenga uno nuevo",
  "org-activity:scim.group-mapped": "{actor} cambió el rol que da el grupo {detail}",
  "org-activity:scim.user-added": "El directorio añadió a {target}",
  "org-activity:scim.user-updated": "El directorio actualizó a {target}",
  "org-activity:scim.user-deactivated": "El directorio desactivó a {target}",
  "org-activity:scim.user-reactivated": "El directorio reactivó a {target}",
  "org-activity:scim.user-deleted": "El directorio eliminó a {target}",
  "org-activity:scim.group-added": "El directorio añadió el grupo {detail}",
  "org-activity:scim.group-updated": "El directorio cambió el grupo {detail}",
  "org-activity:scim.group-deleted": "El directorio eliminó el grupo {detail}",
  "org-activity:scim.member-removed": "El directorio quitó a {target} de la organización",
  "org-activity:scim.role-changed": "El directorio cambió el rol de {target} a {role}",
  "org-activity:scim.role-rejected": "El directorio no pudo cambiar el rol de {target}: {detail}",
  unmatched: "Aún no corresponde a ningún miembro",
  tokensOfMembership: {
    one: "{count} token SCIM (el proveedor de identidad no podrá añadir ni quitar miembros con él)",
    other:
      "{count} tokens SCIM (el proveedor de identidad no podrá añadir ni quitar miembros con ellos)",
  },
  revokeWarning: "¿Revocar el token {prefix}…? No se puede deshacer.",
  revokeLiveWarning: "Un proveedor que lo use ya no podrá añadir ni quitar a nadie.",
  revokeLastWarning:
    "Es el último, así que el directorio ya no decidirá quién puede unirse al iniciar sesión.",
  yesRevoke: "Sí, revocarlo",
  roleCleared:
    "El grupo «{name}» ya no da ningún rol. Los roles de un grupo grande tardan unos minutos en cambiar.",
  roleUnchanged: "No elegiste otro rol para «{name}», así que no se cambió nada.",
} satisfies Translation<typeof m>;
